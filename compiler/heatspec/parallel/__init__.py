"""Where solves run: on threads, in processes or on a Dask cluster; and how they are stopped."""
