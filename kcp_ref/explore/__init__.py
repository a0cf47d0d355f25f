"""The page of ``kcp-ref explore``. It needs the ``explore`` extra.

`views` computes and draws what is shown, by calling the rest of the package. `page` lays it out and
connects the controls, and `serving` serves it on the loopback address.
"""
