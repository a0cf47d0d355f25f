import os

from hypothesis import HealthCheck, settings

os.environ["MPLBACKEND"] = "Agg"
# With a worker on each core, the threads of BLAS would only fight. The workers inherit this.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

# The same examples on every run. For fresh ones: pytest tests --hypothesis-profile=explore
_common = {"deadline": None, "database": None, "suppress_health_check": list(HealthCheck)}
settings.register_profile("seeded", derandomize=True, max_examples=60, **_common)
settings.register_profile("explore", derandomize=False, max_examples=1500, **_common)
settings.load_profile("seeded")
