"""The page of ``kcp-ref explore``. It needs the ``explore`` extra.

`series` computes and draws the first tab, and `theory` the other two, by calling the rest of the
package. `layout` places them, `page` connects them to the controls, and `serving` serves the page
on the loopback address.
"""
