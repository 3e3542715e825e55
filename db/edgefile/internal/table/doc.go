// Package table turns rows into edges, whatever format they came from. It finds the header and the roles of the
// columns, and reads times and amounts. A format's reader gets a [File], makes a [Table], and adds rows to that.
package table
