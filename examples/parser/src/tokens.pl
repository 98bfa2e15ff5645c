symbol(Code) --> [Code], blanks.

natural(Number) --> digit(First), digits(First, Number), blanks.
digits(Sofar, Number) --> digit(Digit), !, { Next is Sofar * 10 + Digit }, digits(Next, Number).
digits(Number, Number) --> [].
digit(Digit) --> [Code], { Code >= 0'0, Code =< 0'9, Digit is Code - 0'0 }.

blanks --> " ", !, blanks.
blanks --> [].
