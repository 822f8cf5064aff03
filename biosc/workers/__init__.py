"""Long work in other processes, with progress, cancel and a fair queue.

A job is any function that can be pickled and takes a `Monitor` last; nothing here knows studies or models.
Plain subprocesses are used because multiprocessing would run Streamlit's main script again in each one.
"""
