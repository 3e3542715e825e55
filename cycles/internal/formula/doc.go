// Package formula counts short cycles without a search, from the numbers of closed walks. terms.go derives it.
package formula
