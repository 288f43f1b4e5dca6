// Datatypes and recursion
