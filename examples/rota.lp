nurse(ann; bob).  day(1..2).  off(ann,2).  off(bob,2).
1 { work(N,D) : nurse(N) } 1 :- day(D).
:- work(N,D), off(N,D).
:- work(N,1), work(N,2).
% This rota has no answer set. `tocsat why rota.lp` shows that both nurses are off on day 2.
