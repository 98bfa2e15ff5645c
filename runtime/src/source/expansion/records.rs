//! The declarations of `library(record)`.

use super::variable_count;
use crate::source::directive::Outcome;
use crate::source::{Loader, Place};
use crate::syntax::Specifier;
use crate::term::Term;

impl Loader<'_> {
    pub(in crate::source) fn enable_records(&mut self) -> Outcome {
        self.expansion.has_records = true;
        self.define_operator(&(1150, Specifier::Fx, "record".into()), false)
    }

    /// The clauses that stand for a sentence, if it declares records.
    pub(super) fn record_clauses(
        &mut self,
        sentence: &Term,
        place: Place,
    ) -> Result<Option<Vec<Term>>, String> {
        let (true, Some((":-", [directive]))) = (self.expansion.has_records, sentence.functor())
        else {
            return Ok(None);
        };
        let Some(("record", [records])) = directive.functor() else { return Ok(None) };

        let clauses = Term::Var(variable_count([records]));
        let goal = Term::compound("$record:clauses", [records.clone(), clauses]);
        let answer =
            self.evaluate(&goal, place).map_err(|fault| format!("this is no record: {fault}"))?;
        Ok(answer.map(|answer| answer.args()[1].list_parts().0.into_iter().cloned().collect()))
    }
}
