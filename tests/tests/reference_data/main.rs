//! Real inputs with known answers, from the folder that `ATM_DATA` names.

mod airspace;
mod benchmarks;
mod dublin;
mod heathrow;
mod performance;
mod traffic;
mod uncertainty;
