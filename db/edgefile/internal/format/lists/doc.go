// Package lists reads lists and matrices: adjacency lists, arrows, SIF, Matrix Market and what Python prints.
package lists
