% Runs the first solution of benchmark(Show) a number of times.
bench_run(Times, Show) :- bench_repeat(Times), bench_once(Show), fail.
bench_run(_, _).

bench_once(Show) :- benchmark(Show), !.

bench_repeat(Times) :- Times > 0.
bench_repeat(Times) :- Times > 1, Fewer is Times - 1, bench_repeat(Fewer).
