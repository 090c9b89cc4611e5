"""Guest time means the same whether the kernel waits for an alarm or skips to it."""

from pytest import approx

MS = 1_000_000


def test_every_clock_includes_the_time_that_was_skipped(probe):
    reports = probe("clocks", options="frames=64 latency=1000")
    sleep, paging, stats = reports["sleep"], reports["paging"], reports["result"].stats
    assert sleep.ns == approx(300 * MS, abs=MS) and paging.ns > 800 * MS
    assert sleep.cycles == approx(sleep.ns, rel=0.002)
    assert paging.cycles == approx(paging.ns, rel=0.002)
    assert stats["idle_ns"] == approx(sleep.ns + paging.ns, rel=0.02)
    assert stats["fault_ns"] == approx(paging.ns, rel=0.02)


def test_skipping_gives_the_times_of_waiting(run):
    halt, skip = (run("loop", "pages=100", "refs=1000", options=f"frames=64 idle={idle}").stats
                  for idle in ("halt", "skip"))
    assert skip["major_faults"] == halt["major_faults"] > 900
    assert skip["elapsed_ns"] == approx(halt["elapsed_ns"], rel=0.02)
