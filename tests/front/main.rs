//! Tests of Summit as its users meet it. They form one binary, to be linked once.

mod certificates;
mod clients;
mod command_line;
mod documents;
mod encodings;
mod evaluation;
mod fuzz;
mod limits;
mod models;
mod portfolio;
mod read_back;
mod scripts;
mod sequences;
mod support;
