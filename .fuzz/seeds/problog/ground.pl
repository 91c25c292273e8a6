0.5::a. 0.25::b; 0.5::c :- a.
d :- a ; \+ (b, c), 1 < 2.
0.1::\+d.
evidence(a). query(d). query(\+b).
