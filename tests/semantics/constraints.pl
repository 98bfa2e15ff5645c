:- include(cases/constraints).

%? main
%= 18 passed, 0 failed
%= true
