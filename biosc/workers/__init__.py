"""Long work in other processes, with progress and cancel.

Plain subprocesses are used because multiprocessing would run Streamlit's main script again in each one.
"""
