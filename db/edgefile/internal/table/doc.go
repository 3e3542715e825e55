// Package table turns rows into edges, whatever format they came from. It finds the header and the roles of the
// columns, and reads times and amounts. A format's reader gets a [File], makes a [Table], and adds rows to that.
//
//	One input, its rows, and all inputs    file.go, table.go, gathering.go, hints.go
//	The header, and the roles of columns   header.go, columns.go, roles.go, ends.go, dataframe.go, finertime.go, uses.go
//	Columns made from others               computed.go, define.go, joins.go, targetlists.go
//	A row's attributes                     rowattributes.go, keep.go, key.go, currency.go, statements.go
//	Rows that are no edges                 sizeline.go, endmarker.go
//	What stops a load                      doubts.go, rowchecks.go, names.go, idspaces.go, repeatedrows.go
//	Tables of vertices and of rates        sidetable.go, vertextable.go, vertices.go, rates.go
//	Parsing on all cores                   chunk.go, chunkqueue.go
package table
