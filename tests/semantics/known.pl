:- include(cases/known).

%? main
%= 15 passed, 0 failed
%= true
