//! The grammar.

use super::tokens::{Token, tokens};
use super::{Failure, Statement, Syntax};

/// The most brackets, signs and calls within each other.
const MAX_DEPTH: usize = 100;

/// The statements that only bring in other files, or that guard those.
const PASSED_OVER: [&str; 6] = ["import", "from", "try", "except", "else", "pass"];

/// What Python has besides, and a model may not.
const CODE: [&str; 12] = [
    "if", "for", "while", "def", "class", "with", "del", "print", "raise", "exec", "global",
    "lambda",
];

/// Those of a file.
pub(crate) fn statements(text: &str) -> Result<Vec<Statement>, Failure> {
    let (mut parser, mut all) = (Parser::new(text)?, Vec::new());
    while let Some((line, first)) = parser.tokens.last().cloned() {
        match first {
            Token::End | Token::Sign(";") => drop(parser.tokens.pop()),
            Token::Indent => {
                parser.tokens.pop();
                // Those are the lists and classes of `object_library.py`, under their own names.
                if matches!(parser.next(), Token::Word(word) if word.starts_with("all_")) {
                    while !matches!(parser.next(), Token::End) {
                        parser.tokens.pop();
                    }
                } else if !matches!(parser.next(), Token::End | Token::Text(_))
                    && !parser.passes_over()
                {
                    return Err((line, "an indented statement can only be an import".into()));
                }
            }
            Token::Word(word) if CODE.contains(&word) => {
                return Err((
                    line,
                    format!(
                        "`{word}` is not read, since no Python is run: write out what it makes"
                    ),
                ));
            }
            _ if parser.passes_over() => {}
            _ => all.push(parser.statement(line)?),
        }
    }
    Ok(all)
}

/// The value that a string spells.
pub(crate) fn formula(text: &str) -> Result<Syntax, String> {
    let text = text.trim().replace('\n', " ");
    let read = Parser::new(&text).and_then(|mut parser| {
        let value = parser.value()?;
        parser.end().map(|()| value)
    });
    read.map_err(|(_, why)| why)
}

struct Parser<'a> {
    /// The next one last.
    tokens: Vec<(usize, Token<'a>)>,
    depth: usize,
}

impl<'a> Parser<'a> {
    fn new(text: &'a str) -> Result<Self, Failure> {
        Ok(Self { tokens: tokens(text)?.into_iter().rev().collect(), depth: 0 })
    }

    fn next(&self) -> &Token<'a> {
        self.tokens.last().map_or(&Token::End, |(_, token)| token)
    }

    /// Takes the next token if it is this sign or this word.
    fn take(&mut self, wanted: &str) -> bool {
        let fits = |(_, token): &mut (usize, Token)| matches!(*token, Token::Sign(it) | Token::Word(it) if it == wanted);
        self.tokens.pop_if(fits).is_some()
    }

    fn refuse<T>(&self, wanted: &str) -> Result<T, Failure> {
        let found = match self.next() {
            Token::Word(word) | Token::Sign(word) => cfqcd_formats::text::excerpt(word),
            Token::Number(_) => "a number".into(),
            Token::Text(_) => "a string".into(),
            Token::End | Token::Indent => "the end".into(),
        };
        Err((
            self.tokens.last().map_or(1, |token| token.0),
            format!("expected {wanted}, not {found}"),
        ))
    }

    fn end(&mut self) -> Result<(), Failure> {
        if matches!(self.next(), Token::End | Token::Sign(";")) {
            Ok(())
        } else {
            self.refuse("the end")
        }
    }

    /// Drops the next statement if it is one of [`PASSED_OVER`]. What follows a colon counts as indented.
    fn passes_over(&mut self) -> bool {
        let passes = matches!(self.next(), Token::Word(word) if PASSED_OVER.contains(word));
        while passes && !matches!(self.next(), Token::End | Token::Sign(":" | ";")) {
            self.tokens.pop();
        }
        if let Some((_, colon @ Token::Sign(":"))) = self.tokens.last_mut().filter(|_| passes) {
            *colon = Token::Indent;
        }
        passes
    }

    fn statement(&mut self, line: usize) -> Result<Statement, Failure> {
        let (mut target, mut value) = (None, self.value()?);
        if self.take("=") {
            (target, value) = (Some(value), self.value()?);
        }
        self.end().map(|()| Statement { line, target, value })
    }

    fn deeper(&mut self) -> Result<(), Failure> {
        self.depth += 1;
        if self.depth <= MAX_DEPTH {
            Ok(())
        } else {
            self.refuse(&format!("at most {MAX_DEPTH} levels of nesting"))
        }
    }

    fn value(&mut self) -> Result<Syntax, Failure> {
        let value = self.comparison()?;
        if !self.take("if") {
            return Ok(value);
        }
        self.deeper()?;
        let condition = self.comparison()?;
        let other = if self.take("else") { self.value()? } else { self.refuse("`else`")? };
        self.depth -= 1;
        Ok(Syntax::Choice(Box::new([condition, value, other])))
    }

    fn comparison(&mut self) -> Result<Syntax, Failure> {
        let sum = |parser: &mut Self| {
            parser.run(["+", "-"], |parser| parser.run(["*", "/"], Self::signed))
        };
        let left = sum(self)?;
        match ["==", "!=", "<=", ">=", "<", ">"].into_iter().find(|sign| self.take(sign)) {
            Some(sign) => Ok(Syntax::Comparison(sign, Box::new([left, sum(self)?]))),
            None => Ok(left),
        }
    }

    fn run(
        &mut self,
        signs: [&str; 2],
        operand: fn(&mut Self) -> Result<Syntax, Failure>,
    ) -> Result<Syntax, Failure> {
        let (first, mut items) = (operand(self)?, Vec::new());
        while let Some(sign) = signs.into_iter().find(|sign| self.take(sign)) {
            items.push((char::from(sign.as_bytes()[0]), operand(self)?));
        }
        if items.is_empty() {
            return Ok(first);
        }
        items.insert(0, (char::from(signs[0].as_bytes()[0]), first));
        Ok(Syntax::Run(items))
    }

    /// A power binds more tightly than the sign before it.
    fn signed(&mut self) -> Result<Syntax, Failure> {
        let depth = self.depth;
        self.deeper()?;
        let value = if self.take("-") {
            Syntax::Negate(Box::new(self.signed()?))
        } else if self.take("+") {
            self.signed()?
        } else {
            let base = self.with_calls()?;
            if self.take("**") { Syntax::Power(Box::new([base, self.signed()?])) } else { base }
        };
        self.depth = depth;
        Ok(value)
    }

    fn with_calls(&mut self) -> Result<Syntax, Failure> {
        let mut value = self.atom()?;
        loop {
            if self.take(".") {
                let &Token::Word(name) = self.next() else { return self.refuse("a name") };
                self.tokens.pop();
                value = Syntax::Attribute(Box::new(value), name.into());
            } else if self.take("(") {
                let argument = |parser: &mut Self| match parser.value()? {
                    Syntax::Name(keyword) if parser.take("=") => {
                        Ok((Some(keyword), parser.value()?))
                    }
                    value => Ok((None, value)),
                };
                value = Syntax::Call(Box::new(value), self.items(")", argument)?);
            } else {
                return Ok(value);
            }
            self.deeper()?;
        }
    }

    fn atom(&mut self) -> Result<Syntax, Failure> {
        if self.take("(") {
            let mut items = self.items(")", Self::value)?;
            return Ok(if items.len() == 1 { items.remove(0) } else { Syntax::List(items) });
        } else if self.take("[") {
            return self.items("]", Self::value).map(Syntax::List);
        } else if self.take("{") {
            let entry = |parser: &mut Self| {
                let key = parser.value()?;
                if parser.take(":") { Ok((key, parser.value()?)) } else { parser.refuse("`:`") }
            };
            return self.items("}", entry).map(Syntax::Dictionary);
        }
        let is_atom = |(_, token): &mut (usize, Token)| {
            matches!(token, Token::Number(_) | Token::Word(_) | Token::Text(_))
        };
        match self.tokens.pop_if(is_atom).map(|(_, token)| token) {
            Some(Token::Number(number)) => Ok(Syntax::Number(number)),
            Some(Token::Word(name)) => Ok(Syntax::Name(name.into())),
            Some(Token::Text(mut text)) => {
                while let Token::Text(more) = self.next() {
                    text += more;
                    self.tokens.pop();
                }
                Ok(Syntax::Text(text))
            }
            _ => self.refuse("a value"),
        }
    }

    /// Items between commas, up to a closing bracket.
    fn items<T>(
        &mut self,
        close: &str,
        item: impl Fn(&mut Self) -> Result<T, Failure>,
    ) -> Result<Vec<T>, Failure> {
        let mut items = Vec::new();
        while !self.take(close) {
            items.push(item(self)?);
            if !self.take(",") && !matches!(*self.next(), Token::Sign(sign) if sign == close) {
                return self.refuse(&format!("`,` or `{close}`"));
            }
        }
        Ok(items)
    }
}
