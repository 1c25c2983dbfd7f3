//! Lists in brackets, and skipping to the place where parsing can go on.

use super::{Context, Parse, Parser, Place, Reported};
use crate::syntax::{Token, TokenKind};

const OPENING: [&str; 3] = ["(", "[", "{"];
const CLOSING: [&str; 3] = [")", "]", "}"];

/// For each token, the position of its partner if it is a bracket that has one.
pub(super) fn partners(tokens: &[Token]) -> Vec<Option<u32>> {
    let mut partners = vec![None; tokens.len()];
    let mut open: [Vec<usize>; 3] = Default::default();
    for (position, token) in tokens.iter().enumerate() {
        let TokenKind::Fixed(symbol) = token.kind else { continue };
        if let Some(shape) = OPENING.iter().position(|&bracket| bracket == symbol) {
            open[shape].push(position);
        } else if let Some(shape) = CLOSING.iter().position(|&bracket| bracket == symbol)
            && let Some(opening) = open[shape].pop()
        {
            partners[opening] = Some(position as u32);
            partners[position] = Some(opening as u32);
            for others in &mut open {
                while others.pop_if(|other| *other > opening).is_some() {}
            }
        }
    }
    partners
}

impl Parser {
    /// Whether the current token ends the brackets around it, or the program.
    pub(super) fn at_closing(&self) -> bool {
        self.partners[self.position].is_some_and(|partner| (partner as usize) < self.position)
            || self.at_end()
    }

    /// How far ahead the token is that follows the one at `distance`, and all that it encloses.
    pub(super) fn past(&self, distance: usize) -> usize {
        let partner = self.partners.get(self.position + distance).copied().flatten();
        partner.map_or(0, |it| (it as usize).saturating_sub(self.position)).max(distance) + 1
    }

    /// Moves past the current token, or past all that it encloses.
    pub(super) fn skip(&mut self) {
        let partner = self.partners[self.position].map_or(0, |partner| partner as usize);
        self.position = self.position.max(partner);
        self.advance();
    }

    /// Skips, within the present brackets, until `stop` holds.
    pub(super) fn skip_until(&mut self, stop: impl Fn(&Self) -> bool) {
        while !self.at_closing() && !stop(self) {
            self.skip();
        }
    }

    /// Takes an opening bracket, and gives its position.
    pub(super) fn open(&mut self, bracket: &str) -> Parse<usize> {
        self.expect(bracket).map(|()| self.position - 1)
    }

    pub(super) fn is_closed(&self, opening: usize) -> bool {
        self.partners[opening].is_some()
    }

    fn closing_for(&self, opening: usize) -> &'static str {
        let bracket = self.tokens[opening].kind.spelling();
        CLOSING[OPENING.iter().position(|&other| other == bracket).unwrap_or(0)]
    }

    /// Takes the partner of the bracket at `opening`, skipping whatever stands before it.
    pub(super) fn close(&mut self, opening: usize) -> Parse<()> {
        let closing = self.closing_for(opening);
        if self.eat(closing) {
            return Ok(());
        }
        let mut error = self.unexpected(&format!("`{closing}`"), Place::Other);
        if !self.is_closed(opening) {
            error = error.related(self.tokens[opening].span, "this is never closed");
            if error.help.is_empty() {
                error = error.help(format!("add the missing `{closing}`"));
            }
        }
        self.report(error);
        self.leave(opening);
        Err(Reported)
    }

    fn leave(&mut self, opening: usize) {
        if let Some(partner) = self.partners[opening] {
            self.position = self.position.max(partner as usize + 1);
        }
    }

    /// Parses what stands in brackets. If they are balanced it ends after them, even if it fails.
    pub(super) fn enclosed<T>(
        &mut self,
        bracket: &str,
        rule: impl FnOnce(&mut Self, usize) -> Parse<T>,
    ) -> Parse<T> {
        let opening = self.open(bracket)?;
        let inside = self.within(Context::Free, |parser| rule(parser, opening));
        let inside = inside.inspect_err(|_| self.leave(opening))?;
        self.close(opening).map(|()| inside)
    }

    /// `item,*` in brackets. After a faulty item it looks for faults in the rest.
    pub(super) fn list<T>(
        &mut self,
        bracket: &str,
        mut item: impl FnMut(&mut Self) -> Parse<T>,
    ) -> Parse<Vec<T>> {
        self.enclosed(bracket, |parser, opening| {
            let mut items = Vec::new();
            let mut outcome = Ok(());
            while !parser.at_closing() {
                let parsed = item(parser).map(|item| items.push(item));
                if parsed.is_ok() && !parser.at(",") && !parser.is_closed(opening) {
                    break;
                }
                if parsed.and_then(|()| parser.comma(opening)).is_err() {
                    outcome = Err(Reported);
                    if !parser.is_closed(opening) {
                        break;
                    }
                    parser.skip_until(|parser| parser.at(","));
                    parser.eat(",");
                }
            }
            // Most lists are short, and spare room would be most of the tree.
            items.shrink_to_fit();
            outcome.map(|()| items)
        })
    }

    fn comma(&mut self, opening: usize) -> Parse<()> {
        let follows_block_arm =
            self.finished == (Place::Arm, self.position) && self.follows_brace();
        if self.eat(",") || self.at_closing() || follows_block_arm && !self.at(";") {
            return Ok(());
        }
        let wanted = format!("`,` or `{}`", self.closing_for(opening));
        self.missing(",", &wanted, self.at_operand())
    }

    /// Signatures or clauses in braces, which `,` or `;` may separate.
    pub(super) fn members<T>(&mut self, member: fn(&mut Self) -> Parse<T>) -> Parse<Vec<T>> {
        self.enclosed("{", |parser, opening| {
            let mut members = Vec::new();
            while !parser.at_closing() && (parser.is_closed(opening) || parser.at_path()) {
                members.push(member(parser)?);
                let _ = parser.eat(",") || parser.eat(";");
            }
            Ok(members)
        })
    }
}
