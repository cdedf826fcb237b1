"""Each module here is one kind of job, and holds a `workers.contract.JobKind` named `KIND`."""
