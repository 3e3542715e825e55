// Package disk is a database's folder and the Pebble engine in it: the lock, the marker of the format, and what
// happens when a write fails.
package disk
