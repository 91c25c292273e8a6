//! The last steps on the nodes, once all their rules are there.

use rustc_hash::FxHashSet;
use tocsat_encodings::Lit;

use super::{Factor, Form, Network, Node};
use crate::shortcut::Shortcut;

impl Network {
    /// Under the condition that all that is asked of the nodes is that one of them be derived: no rule that
    /// needs this node matters, since it fires only when that is so.
    pub(super) fn drop_rules_after_sole_goal(&mut self) {
        let mut checked = (0..).zip(&self.nodes).filter(|(_, node)| node.truth.is_some() || node.is_acyclic);
        let (Some((goal, info)), None) = (checked.next(), checked.next()) else { return };
        let asks = |factor: &Factor| {
            matches!(factor, Factor::Rule { head: None, .. } | Factor::Goal { .. } | Factor::Probe(_))
        };
        if info.truth != Some(Lit::TRUE) || self.factors.iter().any(asks) {
            return;
        }
        for factor in &mut self.factors {
            if matches!(factor, Factor::Rule { needs, .. } if needs.contains(&goal)) {
                self.shortcuts.add(Shortcut::RuleAfterGoal, 1);
                *factor = Factor::Allowed { vars: Vec::new(), rows: 1 };
            }
        }
    }

    /// Gives each node a rule, if only one that never fires, and finds its form.
    pub(super) fn finish_nodes(&mut self) {
        let Network { factors, nodes, .. } = self;
        let (mut has_rule, mut arcs) = (vec![false; nodes.len()], FxHashSet::default());
        let mut forms = vec![Form::Symmetric; nodes.len()];
        for factor in &*factors {
            let Factor::Rule { head: Some(head), guard, needs } = factor else { continue };
            has_rule[*head as usize] = true;
            if let [need] = needs[..] {
                let own = [*head, need].map(|node| nodes[node as usize].truth);
                arcs.insert((
                    *head,
                    need,
                    guard.iter().filter(|&&lit| !own.contains(&Some(lit))).collect::<Vec<_>>(),
                ));
            } else if !needs.is_empty() {
                for &node in needs.iter().chain([head]) {
                    forms[node as usize] = Form::Nonlinear;
                }
            }
        }
        for (head, need, guard) in &arcs {
            // Nothing leads back from a goal.
            if nodes[*head as usize].truth != Some(Lit::TRUE)
                && !arcs.contains(&(*need, *head, guard.clone()))
            {
                forms[*head as usize] = forms[*head as usize].max(Form::Directed);
            }
        }
        for (node, info) in nodes.iter_mut().enumerate() {
            info.form = forms[node];
            if !has_rule[node] {
                factors.push(Factor::Rule {
                    head: Some(node as Node),
                    guard: vec![Lit::FALSE],
                    needs: Vec::new(),
                });
            }
        }
    }
}
