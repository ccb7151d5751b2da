//! What programs mean. Generated programs are run by stepscope and by a big-step interpreter that shares no code
//! with it, and the two must agree; tables pin down what the generators do not reach.

mod agreement;
mod backtracking;
mod cps;
mod endless;
mod equality;
mod examples;
mod generate;
mod lambda;
mod print;
mod product;
mod property;
mod reference;
mod samples;
mod seeking;
mod syntax;
mod threads;
mod types;
