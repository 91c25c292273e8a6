:- use_module(library(lists)).
/* A table. */ rate('A', 0.9). rate(1-2, 1e-3).
P::up(X) :- rate(X, Q), P is 1 - Q.
0.2::a; 1/3::\+b <- (up(_) ; member(N, [1, 2 | T]), N // 2 =< 0x1f), \+ (c, X = f(Y)).
n(X) :- between(1, 3, X), X \== 2, atom("s").
evidence(\+a, false). query(n(_)). query(Q) :- rate(Q, _).
