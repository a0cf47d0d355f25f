"""d(i, j) under each kernel. A file here matches the file of `kcp_ref.kernels` of its name."""
