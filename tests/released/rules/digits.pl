value(Text, Value) :- atom_codes(Text, Codes), phrase(digits(0, Value), Codes).

digits(Seen, Value) --> [Code], { code_type(Code, digit(Digit)), Next is 10 * Seen + Digit }, !, digits(Next, Value).
digits(Value, Value) --> "".
