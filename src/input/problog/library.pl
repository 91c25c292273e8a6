% Predicates on lists, for a program that calls them and does not define them.
% None calls another, since the program may have its own.

member(X, [X|_]).
member(X, [_|Rest]) :- member(X, Rest).

append([], List, List).
append([X|Front], Back, [X|Both]) :- append(Front, Back, Both).

select(X, [X|Rest], Rest).
select(X, [Y|Rest], [Y|Others]) :- select(X, Rest, Others).

last([X], X).
last([_|Rest], X) :- last(Rest, X).

reverse(List, Reversed) :- '$reverse'(List, [], Reversed).
'$reverse'([], Done, Done).
'$reverse'([X|Rest], Done, Reversed) :- '$reverse'(Rest, [X|Done], Reversed).

length([], 0).
length([_|Rest], N) :- length(Rest, M), N is M + 1.

sum_list([], 0).
sum_list([X|Rest], Sum) :- sum_list(Rest, Part), Sum is Part + X.
