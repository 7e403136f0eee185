"""The running of an experiment.

`runner` turns each problem into a task with a key, and asks the `store` whether that key is solved
already. `scheduling` sends the other tasks to this process, to local processes or to a Dask
`cluster`. Wherever a task lands, `worker` makes its problem and puts that through the `procedure`.
"""
