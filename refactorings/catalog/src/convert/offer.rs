//! What is offered at a cursor.
