from commands import run_python


def test_bars_leave_no_start_method_and_no_thread():
    finished = run_python("""
import multiprocessing, threading
from fastrevisit.runners.waiting.progress import notify, progress_bar

with progress_bar(True, 3, "designs") as bar:
    notify(True, "halfway")
    bar.update(3)
print(multiprocessing.get_start_method(allow_none=True), threading.active_count())
""")
    assert finished.stdout == "None 1\n"
    assert "fastrevisit: halfway" in finished.stderr and "100%" in finished.stderr


def test_a_child_forked_while_another_thread_draws():
    finished = run_python("""
import os, signal, threading
from fastrevisit.runners.waiting.progress import notify, progress_bar

thread = threading.Thread(target=progress_bar(False, 1, "designs").get_lock().acquire)
thread.start()
thread.join()
if os.fork() == 0:
    signal.alarm(20)
    notify(True, "in the child")
os._exit(0)
""")
    assert "in the child" in finished.stderr
