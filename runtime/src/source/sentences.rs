//! Reading a text, sentence by sentence, and taking in its clauses.

use super::clause::{clause, is_iso, is_reserved, syntax_diagnostic};
use super::directive::Outcome;
use super::expansion::is_matching_rule;
use super::loader::MAX_ERRORS;
use super::namespace::{USER, qualify, renamed};
use super::text::{doc_comment, is_named_as_table};
use super::types::add_prefix_operators;
use super::{Clause, Diagnostic, End, Loader, Place, Source, Text, tabling};
use crate::syntax::{Fixity, Lexer, ReadTerm, Reader, Specifier, Syntax, SyntaxError, Token};
use crate::term::{Atom, Indicator, Plan, Term};

/// What to try, in a message about text that only SWI-Prolog's dialect takes.
pub const TRY_SWI: &str =
    "for SWI-Prolog's behaviour, use `--dialect swi` or `:- expects_dialect(swi).`";

/// Where a sentence stands in its text.
struct Position<'t> {
    place: Place,
    /// The layout and comments above it.
    layout: &'t str,
    /// The number of the predicate of the text's last clause.
    previous: &'t mut Option<usize>,
}

impl Loader<'_> {
    /// Reads a text.
    pub fn text(&mut self, text: Text) {
        let (file, content) = (self.loaded.texts.len() as u32, text.content.clone());
        let mut reader = Reader::starting_at(&content, text.start());
        self.loaded.diagnostics.extend(text.encoding_warnings(file));
        self.loaded.texts.push(text);

        let mut previous = None;
        while self.errors < MAX_ERRORS {
            let start = reader.position();
            let syntax = &self.loaded.source.syntax;
            let for_directive = with_directive_operators(&content[start..], &self.loaded.source);
            let (read, is_rule) = match reader.next_term(for_directive.as_ref().unwrap_or(syntax)) {
                None => break,
                Some(Ok(read)) if read.term.as_atom() == Some("end_of_file") => break,
                Some(Ok(read)) => {
                    let is_rule = syntax.is_swi() && is_matching_rule(&read.term);
                    (read, is_rule)
                }
                Some(Err(_)) if self.is_skipping() => continue,
                Some(Err(error)) => {
                    let Some((read, is_rule)) = self.read_leniently(&content, start, &error, file)
                    else {
                        continue;
                    };
                    reader = Reader::starting_at(&content, read.range.end);
                    (read, is_rule)
                }
            };

            let (place, layout) =
                (Place::new(file, read.range.clone()), &content[start..read.range.start]);
            let mut position = Position { place, layout, previous: &mut previous };
            let outcome = match self.condition(&read.term, place) {
                Some(outcome) => outcome,
                None if self.is_skipping() => Ok(()),
                None => self.expanded_sentence(read, is_rule, &mut position),
            };
            self.conclude(outcome, place);
        }

        let place = Place::new(file, content.len()..content.len());
        let outcome =
            self.end_of_text(&mut Position { place, layout: "", previous: &mut previous });
        self.conclude(outcome, place);
    }

    fn end_of_text(&mut self, position: &mut Position<'_>) -> Outcome {
        self.close_conditions(position.place.file);
        let end = Term::atom("end_of_file");
        let sentences = self.expand_term(&end, position.place)?.unwrap_or_default();
        for sentence in sentences.into_iter().filter(|sentence| *sentence != end) {
            self.made_sentence(sentence, position)?;
        }
        Ok(())
    }

    /// The sentence at `start`, which has a syntax error, if the default dialect has a second
    /// reading of it, and whether it is a rule with `=>`. Otherwise this reports the error.
    fn read_leniently(
        &mut self,
        text: &str,
        start: usize,
        error: &SyntaxError,
        file: u32,
    ) -> Option<(ReadTerm, bool)> {
        let read = |change: &dyn Fn(&mut Syntax)| {
            let mut syntax = self.loaded.source.syntax.clone();
            change(&mut syntax);
            let read = Reader::starting_at(text, start).next_term(&syntax)?.ok()?;
            Some((read, syntax)).filter(|_| !self.loaded.source.syntax.is_swi())
        };
        let with_arrow =
            |syntax: &mut Syntax| _ = syntax.operators.define(1200, Specifier::Xfx, "=>".into());
        if let Some((rule, _)) = read(&with_arrow).filter(|(read, _)| is_matching_rule(&read.term))
        {
            return Some((rule, true));
        }

        // Release 0.1.0 let the operators of a module out of its file.
        let with_private = |syntax: &mut Syntax| {
            for (priority, specifier, name) in &self.scopes.private_operators {
                _ = syntax.operators.define(*priority, *specifier, name.clone());
            }
        };
        if let Some((read, syntax)) = read(&with_private) {
            let warning = Diagnostic::warning(
                "this needs an operator that its module does not export",
                Place::new(file, error.range.clone()),
            );
            self.report(
                warning.with_help("add `op(Priority, Type, Name)` to the module's exports"),
            );
            *self.syntax_mut() = syntax;
            return Some((read, false));
        }

        let mut diagnostic = syntax_diagnostic(error, file);
        diagnostic.help = read(&Syntax::adopt_swi).map(|_| TRY_SWI.to_owned());
        if self.loaded.texts[file as usize].path.as_deref().is_some_and(is_named_as_table) {
            diagnostic.help = Some("a table is no source file: give it with `--load`".into());
        }
        self.report_unreadable(diagnostic, text, start, file);
        None
    }

    /// A test that cannot be read fails, and the others still run.
    fn report_unreadable(&mut self, diagnostic: Diagnostic, text: &str, start: usize, file: u32) {
        let first =
            Lexer::new(&text[start..]).token().map_or(start, |first| start + first.range.start);
        match text[first..].strip_prefix("test(").filter(|_| self.is_in_unit()) {
            Some(rest) => {
                let place = Place::new(file, first..first);
                let outcome = self.register_unreadable_test(rest, &diagnostic.message, place);
                self.conclude(outcome, place);
                self.report(Diagnostic::warning(diagnostic.message, diagnostic.place).urgent());
            }
            None => self.report(diagnostic),
        }
    }

    fn expanded_sentence(
        &mut self,
        read: ReadTerm,
        is_rule: bool,
        position: &mut Position<'_>,
    ) -> Outcome {
        match self.expand_term(&read.term, position.place)? {
            Some(sentences) => sentences
                .into_iter()
                .try_for_each(|sentence| self.made_sentence(sentence, position)),
            None if is_rule => {
                let clause = self.matching_rule(&read.term);
                self.sentence(clause, read.names, position)
            }
            None => self.sentence(read.term, read.names, position),
        }
    }

    /// Takes in a sentence that a hook has made.
    fn made_sentence(&mut self, sentence: Term, position: &mut Position<'_>) -> Outcome {
        let sentence =
            if is_matching_rule(&sentence) { self.matching_rule(&sentence) } else { sentence };
        let count = sentence.occurrences().max().map_or(0, |last| last as usize + 1);
        *position.previous = None;
        self.sentence(sentence, vec!["_".into(); count], position)
    }

    /// Takes in one clause or directive.
    fn sentence(
        &mut self,
        mut term: Term,
        mut names: Vec<Atom>,
        position: &mut Position<'_>,
    ) -> Outcome {
        let place = position.place;
        if let Some((":-" | "?-", [directive])) = term.functor() {
            return self.directive(directive, &mut names, place);
        }
        let mut module = self.scopes.module.clone();
        while let Some((":", [Term::Atom(named), inner])) = term.functor() {
            (module, term) = (self.module_named(named), inner.clone());
        }

        let namer = self.loaded.source.syntax.quotes.then_some(&mut self.namer);
        let mut clause = clause(term, names, place, namer)?;
        self.expand_body(&mut clause)?;
        self.register_test(&mut clause)?;
        if self.scopes.is_flat {
            clause.body = without_qualifiers(&clause.body);
        } else if module.as_str() != USER && clause.body.as_atom() != Some("true") {
            clause.body = Term::compound(":", [Term::atom(&module), clause.body]);
        }

        while let Some((":", [Term::Atom(named), inner])) = clause.head.functor() {
            (module, clause.head) = (self.module_named(named), inner.clone());
        }
        let predicate = clause.head.indicator().expect("a clause's head is callable");
        if !self.may_define(&predicate, place)? {
            return Ok(());
        }
        self.note_hook(&module, &clause.head);
        let flat = self.declared_name(&module, &predicate);
        clause.head = renamed(&clause.head, &flat.name);
        self.take_clause(flat, clause, position)
    }

    /// In the `swi` dialect, a clause for one of ISO's predicates is left out with a warning.
    fn may_define(&mut self, predicate: &Indicator, place: Place) -> Result<bool, String> {
        let Indicator { name, arity } = predicate;
        let is_swi = self.loaded.source.syntax.is_swi()
            && !self.loaded.texts[place.file as usize].is_library();
        if !(is_reserved(name, *arity) || is_swi && is_iso(name, *arity)) {
            return Ok(true);
        }
        let message = format!("cannot redefine the built-in predicate {name}/{arity}");
        if !is_swi {
            return Err(message);
        }
        self.report(
            Diagnostic::warning(message, place).with_help("the clause is left out").urgent(),
        );
        Ok(false)
    }

    fn take_clause(
        &mut self,
        indicator: Indicator,
        clause: Clause,
        position: &mut Position<'_>,
    ) -> Outcome {
        let source = &self.loaded.source;
        // A tail may have millions of facts, and only those that must wait for others are kept.
        let is_settled = self.sink.is_some()
            && clause.body.as_atom() == Some("true")
            && self.scopes.module.as_str() == USER
            && !(source.syntax.is_swi() && (!source.startup.is_empty() || self.has_hooks()))
            && source.predicates.get(&indicator).is_none_or(|own| own.clauses.is_empty());
        if is_settled {
            return self.stream(clause);
        }
        self.log_clause(&clause.head, &clause.body);
        if self.loaded.source.syntax.is_swi() {
            self.note_epoch(clause.place);
        }

        let place = position.place;
        let entry = self.loaded.source.predicates.entry(indicator.clone());
        let continues = position.previous.replace(entry.index()) == Some(entry.index());
        let predicate = entry.or_default();
        if !continues && self.sink.is_none() {
            let own = &predicate.clauses[self.guards.get(&indicator).copied().unwrap_or(0)..];
            if own.is_empty() {
                predicate.doc = doc_comment(position.layout);
            } else if own
                .last()
                .is_some_and(|last| last.place.file == place.file && last.place != place)
                && !predicate.dynamic
                && self.discontiguous.insert(indicator.clone())
            {
                let message = format!("the clauses of {indicator} are not together");
                let help = format!("if that is meant, declare `:- discontiguous({indicator}).`");
                self.loaded.diagnostics.push(Diagnostic::warning(message, place).with_help(help));
            }
        }
        predicate.clauses.push(clause);
        Ok(())
    }

    /// Hands a tail's clause to its sink.
    pub(super) fn stream(&mut self, mut clause: Clause) -> Outcome {
        let is_well_typed = self.is_well_typed(&clause);
        let Some(sink) = self.sink.as_mut().filter(|_| is_well_typed) else { return Ok(()) };
        let (tabled, texts) = (&self.loaded.source.tabled, &self.loaded.texts);
        if !tabled.is_empty()
            && clause.head.indicator().is_some_and(|head| tabled.contains_key(&head))
        {
            tabling::mark_negations(&mut clause, |_| true);
        }
        let place = self.lines.as_mut().map(|lines| lines.fact("$tail_place", &clause, texts));
        [clause].into_iter().chain(place).try_for_each(|clause| sink(clause, End::Back, texts))
    }

    /// Notes a goal that runs when the program starts.
    pub(super) fn add_directive(&mut self, goal: &Term, place: Place) {
        self.keep_effects(place);
        let module = &self.scopes.module;
        let goal = self.located(
            &if module.as_str() == USER { goal.clone() } else { qualify(module, goal) },
            place,
        );
        if self.loaded.source.syntax.is_swi() {
            self.log_goal(goal.clone());
            if self.mentions_operators(&goal) {
                _ = self.catch_up();
            }
        }
        self.loaded.source.startup.push(goal);
    }
}

/// The syntax for the sentence at the start of `text`, if that is a directive with operators of its
/// own. They would change how other text reads.
fn with_directive_operators(text: &str, source: &Source) -> Option<Syntax> {
    // Only a directive or a comment starts so.
    if !text.trim_start().starts_with([':', '%', '/']) {
        return None;
    }
    let mut lexer = Lexer::new(text);
    let mut next = || lexer.token().ok().map(|next| next.token);
    if next()? != Token::Name(":-") {
        return None;
    }
    let mut syntax = source.syntax.clone();
    match next()? {
        Token::Name("type" | "pred") if source.contract.types.is_some() => {
            add_prefix_operators(&mut syntax);
            return Some(syntax);
        }
        _ if syntax.is_swi() => return None,
        Token::Name("table") => {
            syntax.operators.define(1150, Specifier::Fx, "table".into()).ok()?
        }
        Token::Name("use_module" | "reexport")
            if syntax.operators.get("as", Fixity::Infix).is_none() => {}
        _ => return None,
    }
    syntax.operators.define(700, Specifier::Xfx, "as".into()).ok()?;
    Some(syntax)
}

/// A body as an object module has it.
fn without_qualifiers(body: &Term) -> Term {
    let Ok(body) = body.transform((), |goal, ()| {
        Ok::<_, std::convert::Infallible>(match goal.functor() {
            Some(("," | ";" | "->" | "*->", [_, _]) | (r"\+", [_])) => Plan::descend(goal, ()),
            Some((":", [Term::Atom(_), inner])) => Plan::Visit(inner.clone(), ()),
            _ => Plan::Done(goal.clone()),
        })
    });
    body
}
