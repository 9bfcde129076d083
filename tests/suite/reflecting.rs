//! `vantage reflect`, on small crates that cargo really checks.

mod builds;
mod in_the_game;
mod layout;
mod registering;
mod safety;
mod types;
