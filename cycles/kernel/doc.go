// Package kernel has the parts of the algorithms that only lcdb's engine needs: rings and their choices, goals,
// parallel encoding, weighted formulas and circulations. It carries no promise, and may change in any release.
// Programs use package cycles.
package kernel
