% tocsat query -c n=4: 0.511414528.
#const n = 5.
0.4::tie(A,B) :- A = 1..n, B = 1..n, A != B.
near(A,B) :- tie(A,B).
0.5::near(A,C) :- near(A,B), near(B,C), A != C.
query(near(1,2)).
