from speed import is_slow
from support import ratemill, shared


def calls_the_command():
    return [ratemill(name) for name in ("run", "check")]


def test_a_function_is_slow_when_a_helper_that_it_calls_starts_a_process():
    assert is_slow(calls_the_command)
    assert not is_slow(shared)


def test_a_slow_fixture_marks_the_test(request, tiny):
    assert request.node.get_closest_marker("slow")


def test_a_quick_test_is_not_marked(request, tmp_path):
    assert not request.node.get_closest_marker("slow")
