import os

# Two test workers on two cores gain nothing from threaded linear algebra.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
