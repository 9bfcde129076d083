//! Why a typed number was not taken.

#[derive(Debug, thiserror::Error)]
pub enum Refusal {
    #[error("An empty field is not a number")]
    Empty,
    #[error("“{0}” is not a number")]
    Malformed(String),
    #[error("“{typed}” is not a number: {cause}")]
    Undefined { typed: String, cause: String },
    #[error("That is too much to work out")]
    TooMuchWork,
    #[error("It must be a whole number")]
    Fraction,
    #[error("A comma is a decimal point; write a thousand as 1_000")]
    GroupedByComma,
    #[error("It cannot be 0")]
    Zero,
    #[error("That is too close to 0 to be stored")]
    TooFine,
    #[error("It must be at least {0}")]
    Below(String),
    #[error("It must be at most {0}")]
    Above(String),
}
