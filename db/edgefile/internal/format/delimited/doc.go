// Package delimited reads edge lists, CSV and TSV.
package delimited
