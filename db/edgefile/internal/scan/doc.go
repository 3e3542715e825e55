// Package scan turns the bytes of an input into lines, cells and XML elements, and places its faults and notices.
package scan
