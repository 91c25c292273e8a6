% The towers of Hanoi, as an incremental program: the shortest plan for n discs has 2^n - 1 moves.
%   tocsat solve examples/hanoi.lp -c n=4
#include <incmode>.
#const n = 3.

#program base.
peg(a; b; c).
disc(1..n).  % 1 is the smallest
at(D,a,0) :- disc(D).

#program step(t).
1 { move(D,P,t) : disc(D), peg(P) } 1.
lifted(D,t) :- move(D,_,t).
at(D,P,t) :- move(D,P,t).
at(D,P,t) :- at(D,P,t-1), not lifted(D,t).
% No smaller disc is on the peg that it leaves, or on the one that it goes to.
covered(D+1,P,t) :- at(D,P,t-1), D < n.
covered(D+1,P,t) :- covered(D,P,t), D < n.
:- lifted(D,t), at(D,P,t-1), covered(D,P,t).
:- move(D,P,t), covered(D,P,t).
:- move(D,P,t), at(D,P,t-1).

#program check(t).
:- query(t), disc(D), not at(D,c,t).

#defined at/3. #defined move/3.
#show move/3.
