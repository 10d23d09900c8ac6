"""Run HiGHS on one thread. Left to choose, it is known to hang on Windows, and we have threads of our own."""

import highspy


def run_on_one_thread(highs: highspy.Highs) -> None:
    highs.setOptionValue("threads", 1)
    if highs.run() == highspy.HighsStatus.kError:
        # The user's own solve may have fixed another count. HiGHS then refuses all but 0: "as before".
        highs.setOptionValue("threads", 0)
        highs.run()
