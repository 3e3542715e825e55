// Package workbook reads a sheet of Excel's xlsx.
package workbook
