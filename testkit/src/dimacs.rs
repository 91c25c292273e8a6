//! A strict DIMACS reader and a plain model enumerator, neither of which shares code with tocsat.

use varisat::{ExtendFormula, Lit, Solver};

/// A parsed file.
#[derive(Debug, Default)]
pub struct Dimacs {
    /// The word after `c t`.
    pub task: String,
    /// The declared number of variables.
    pub var_count: usize,
    /// The variables of the `c p show` line, if there is one.
    pub show: Option<Vec<isize>>,
    /// The variables of the `c ind` line, if there is one.
    pub independent: Option<Vec<isize>>,
    /// The clauses.
    pub clauses: Vec<Vec<isize>>,
}

impl Dimacs {
    /// Parses a file.
    ///
    /// # Panics
    /// If the header is not exact, or a clause is empty, is out of range or has a variable twice.
    pub fn parse(text: &str) -> Dimacs {
        let (mut file, mut promised) = (Dimacs::default(), None);
        let numbers = |text: &str| -> Vec<isize> {
            let words = text.strip_suffix(" 0").expect("a line ends with 0").split(' ');
            words.map(|word| word.parse().expect("a literal")).collect()
        };
        for line in text.lines() {
            if let Some(task) = line.strip_prefix("c t ") {
                file.task = task.to_owned();
            } else if let Some(vars) = line.strip_prefix("c p show ") {
                file.show = Some(numbers(vars));
            } else if let Some(vars) = line.strip_prefix("c ind ") {
                file.independent = Some(numbers(vars));
            } else if let Some((vars, clauses)) =
                line.strip_prefix("p cnf ").and_then(|rest| rest.split_once(' '))
            {
                (file.var_count, promised) = (vars.parse().expect("a count"), clauses.parse().ok());
            } else if !line.starts_with("c ") {
                let mut vars: Vec<usize> = numbers(line).iter().map(|lit| lit.unsigned_abs()).collect();
                vars.sort_unstable();
                assert!(vars.windows(2).all(|pair| pair[0] < pair[1]), "a variable twice in `{line}`");
                assert!(vars.iter().all(|var| (1..=file.var_count).contains(var)), "out of range: `{line}`");
                file.clauses.push(numbers(line));
            }
        }
        assert_eq!(promised, Some(file.clauses.len()), "the header's number of clauses");
        file
    }

    /// Up to `most` models that differ on the shown variables, or on any if none are shown.
    pub fn models(&self, most: usize) -> Vec<Vec<isize>> {
        let lits =
            |numbers: &[isize]| numbers.iter().map(|&number| Lit::from_dimacs(number)).collect::<Vec<_>>();
        let (mut solver, mut models) = (Solver::new(), Vec::new());
        for clause in &self.clauses {
            solver.add_clause(&lits(clause));
        }
        let counted = self.show.clone().unwrap_or_else(|| (1..=self.var_count as isize).collect());
        while models.len() < most && solver.solve().expect("varisat runs") {
            let mut model: Vec<isize> = (1..=self.var_count as isize).map(|var| -var).collect();
            for lit in solver.model().into_iter().flatten() {
                model[lit.index()] = lit.to_dimacs();
            }
            solver
                .add_clause(&lits(&counted.iter().map(|&var| -model[var as usize - 1]).collect::<Vec<_>>()));
            models.push(model);
        }
        models
    }
}

/// A model as a solver prints it.
pub fn reply(model: &[isize]) -> String {
    model.iter().fold("s SATISFIABLE\nv".to_owned(), |text, lit| format!("{text} {lit}")) + " 0\n"
}
