% A robot arm turns a tower of n blocks into one with the even blocks on the odd ones. 0 is the table.
#include <incmode>.
#program base.
block(1..n).
on(B,B-1,0) :- block(B).
goal(B,B-2) :- block(B), B > 2.
goal(1,0). goal(2,n - 1 + n \ 2).
#program step(t).
1 { take(B,t) : block(B); put(L,t) : L = 0..n } 1.
busy(t) :- held(_,t-1).
under(L,t) :- on(_,L,t-1), L > 0.
:- take(_,t), busy(t).
:- take(B,t), under(B,t).
:- put(_,t), not busy(t).
:- put(L,t), under(L,t).
:- put(B,t), held(B,t-1).
held(B,t) :- take(B,t).
on(B,L,t) :- held(B,t-1), put(L,t), B != L.
on(B,L,t) :- on(B,L,t-1), not take(B,t).
#program check(t).
:- query(t), goal(B,L), not on(B,L,t).
#show take/2. #show put/2.
