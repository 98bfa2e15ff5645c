:- include(cases/unknown).

%? main
%= 11 passed, 0 failed
%= true
