//! The options of clingo 5.4 to 6 that tocsat has nothing for.

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Fate {
    /// tocsat always does that, or does it with no option.
    Needless,
    /// It changes how clasp searches or the grounder works, and not what they find.
    Tuning,
    /// It would change the results. The text may give another way.
    Refused(&'static str),
}

#[derive(Clone, Copy)]
pub(super) struct Foreign {
    pub name: &'static str,
    /// Whether its value can be the next argument.
    pub needs_value: bool,
    pub fate: Fate,
}

/// A name that ends with `=` needs a value.
const GROUPS: [(Fate, &str); 8] = [
    (Fate::Needless, "enable-python parse-ext no-parse-maxsat fast-exit mode= file="),
    (
        Fate::Tuning,
        "configuration= tester= share= learn-explicit short-simp-mode= sat-prepro trans-ext= eq= sort-atoms \
         backprop dlp-old-map no-gamma eq-dfs global-restarts= distribute= integrate= opt-strategy= \
         opt-usc-shrink= opt-heuristic= restart-on-model lookahead heuristic= init-moms \
         score-res= score-other= sign-def= sign-fix berk-huang vsids-acids \
         vsids-progress= nant dom-mod= save-progress init-watches= update-mode= acyc-prop \
         partial-check sign-def-disj= rand-freq= rand-prob= no-lookback forget-on-step= strengthen= otfs \
         update-lbd= update-act reverse-arcs contraction= loops= restarts= reset-restarts= local-restarts \
         counter-restarts= block-restarts= shuffle= deletion= del-grow= del-cfl= del-init= \
         del-estimate del-max= del-glue= del-on-restart= rewrite-minimize keep-facts preserve-facts= single-shot \
         projection-mode= out-color=",
    ),
    (Fate::Refused("--time-limit stops a search"), "solve-limit="),
    (Fate::Refused("--opt-mode=enum,BOUND finds an answer set within a bound"), "opt-stop="),
    (Fate::Refused("give it to the grounder, as in --grounder 'clingo OPTION'"), "parts= project-anonymous"),
    (Fate::Refused("write #show statements"), "show-preds= show= out-hide-aux"),
    (
        Fate::Refused("a grounder prints the ground program, and `tocsat compile` translates it"),
        "text output= output-debug= reify-sccs reify-steps pre preprocess convert=",
    ),
    (
        Fate::Refused(""),
        "supp-models no-ufs-check compute= parse-maxsat no-parse-ext no-enable-python \
         lemma-in= lemma-out= lemma-out-lbd= lemma-out-max= lemma-out-dom= lemma-out-txt hcc-out= print-portfolio \
         out-pred-sep= out-assign= out-cost= out-step= log-level= profile",
    ),
];

pub(super) fn all() -> impl Iterator<Item = Foreign> {
    GROUPS.into_iter().flat_map(|(fate, names)| {
        let option = move |name: &'static str| Foreign {
            name: name.trim_end_matches('='),
            needs_value: name.ends_with('='),
            fate,
        };
        names.split(' ').map(option)
    })
}

/// `no-` before one that tunes switches it off.
pub(super) fn named(name: &str) -> Option<Foreign> {
    let negated =
        |option: &Foreign| option.fate == Fate::Tuning && name.strip_prefix("no-") == Some(option.name);
    let negated = all().find(negated).map(|option| Foreign { needs_value: false, ..option });
    all().find(|option| option.name == name).or(negated)
}

/// The long name of a short option.
pub(super) fn long_name(short: char) -> Option<&'static str> {
    match short {
        'r' => Some("restarts"),
        'd' => Some("deletion"),
        'f' => Some("file"),
        'o' => Some("output"),
        _ => None,
    }
}
