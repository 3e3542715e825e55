package apirecord

import (
	"go/ast"
	"go/parser"
	"go/token"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// throughAliases replaces the lines of a file's aliases for types in the folder internal beside it. Each gets the lines
// of that type, and of those fields and methods that the comment of the alias names.
func throughAliases(t *testing.T, path string, lines []string) []string {
	t.Helper()
	parse := func(path string) *ast.File {
		file, err := parser.ParseFile(token.NewFileSet(), path, nil, parser.ParseComments)
		if err != nil {
			t.Fatal(err)
		}
		return file
	}
	alias := regexp.MustCompile(`^type (\w+) (\w+)\.\w+$`)
	qualifier := regexp.MustCompile(`\b(flat|simple|schedule)\.`)
	for _, decl := range parse(path).Decls {
		d, ok := decl.(*ast.GenDecl)
		if !ok || d.Tok != token.TYPE {
			continue
		}
		own := alias.FindStringSubmatch(typeLines(d.Specs[0].(*ast.TypeSpec))[0])
		if own == nil {
			continue
		}
		member := regexp.MustCompile(strings.ReplaceAll(`^(?:type @ |(?:field @|\(\*?@\))\.(\w+))`, "@", own[1]))
		named := regexp.MustCompile(`\w+`).FindAllString(d.Doc.Text(), -1)
		sources, _ := filepath.Glob(filepath.Join(filepath.Dir(path), "internal", own[2], "*.go"))
		for _, source := range sources {
			for _, line := range exported(parse(source)) {
				if m := member.FindStringSubmatch(line); m != nil && (m[1] == "" || slices.Contains(named, m[1])) {
					lines = append(lines, qualifier.ReplaceAllString(line, ""))
				}
			}
			lines = slices.DeleteFunc(lines, func(line string) bool { return line == own[0] })
		}
	}
	return lines
}
