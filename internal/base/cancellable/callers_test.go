package cancellable

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"golang.org/x/tools/go/packages"
)

const (
	module = "github.com/lcdb-go/lcdb/"
	self   = module + "internal/base/cancellable"
)

// shareable gives the reason for each type that a computation may capture although it is no plain data.
var shareable = map[string]string{
	"context.Context":          "it is safe for many goroutines",
	"*cycles.Graph":            "it is immutable",
	"*cycles.Multigraph":       "it is immutable",
	"*flat.Graph":              "it is immutable",
	"*multi.Multigraph":        "it is immutable",
	"[]columns.Row":            "they are gathered for the call, and their attributes are immutable",
	"*multi.multigraphBuilder": "it is made for the call",
	"*tangle.pathCutter":       "it is made for the call, and read only after a success",
	"*tangle.ringList":         "it is dropped after the call",
	"*formula.formula":         "it serves one evaluation",
	"[]*formula.node":          "they belong to the formula",
	"[]formula.term":           "they are immutable",
	"*formula.termUser":        "it is dismissed before the evaluation returns",
}

// isPlainData reports whether a value leads to nothing but its own numbers and texts.
func isPlainData(t types.Type) bool {
	switch t := t.Underlying().(type) {
	case *types.Basic:
		return true
	case *types.Slice:
		return isPlainData(t.Elem())
	case *types.Array:
		return isPlainData(t.Elem())
	case *types.Struct:
		return !slices.ContainsFunc(slices.Collect(t.Fields()), func(f *types.Var) bool { return !isPlainData(f.Type()) })
	}
	return false
}

// faultsOf returns how a computation, which is a function literal or a method of some value, breaks the contract.
func faultsOf(compute ast.Expr, info *types.Info) (faults []string) {
	share := func(x ast.Expr) {
		t := info.TypeOf(x)
		if name := types.TypeString(t, (*types.Package).Name); !isPlainData(t) && shareable[name] == "" {
			faults = append(faults, fmt.Sprintf("it shares %s, a %s; pass copies of what it needs", types.ExprString(x), name))
		}
	}
	isCaptured := func(x ast.Node) bool {
		name, _ := x.(*ast.Ident)
		v, isVariable := info.Uses[name].(*types.Var)
		return isVariable && v.Kind() != types.FieldVar && v.Kind() != types.PackageVar && (v.Pos() < compute.Pos() || v.Pos() >= compute.End())
	}
	if method, is := compute.(*ast.SelectorExpr); is {
		share(method.X)
		return faults
	}
	ast.Inspect(compute, func(n ast.Node) bool {
		if assignment, is := n.(*ast.AssignStmt); is && assignment.Tok != token.DEFINE {
			for _, target := range assignment.Lhs {
				if slices.ContainsFunc(slices.Collect(ast.Preorder(target)), isCaptured) {
					faults = append(faults, fmt.Sprintf("it assigns to %s; return the value", types.ExprString(target)))
				}
			}
		}
		if isCaptured(n) {
			share(n.(*ast.Ident))
		}
		return true
	})
	return faults
}

func TestNoComputationSharesTheStateOfItsCaller(t *testing.T) {
	listing, err := exec.Command("go", "list", "-f", `{{range .Imports}}{{if eq . "`+self+`"}}{{$.ImportPath}}{{end}}{{end}}`, module+"...").Output()
	if err != nil {
		t.Fatal(err)
	}
	callers, err := packages.Load(&packages.Config{Mode: packages.LoadSyntax}, strings.Fields(string(listing))...)
	if err != nil || packages.PrintErrors(callers) > 0 {
		t.Fatal("the callers do not compile:", err)
	}
	calls := 0
	for _, pkg := range callers {
		for _, file := range pkg.Syntax {
			for n := range ast.Preorder(file) {
				if call, is := n.(*ast.CallExpr); is && types.ExprString(call.Fun) == "cancellable.Run" {
					calls++
					for _, fault := range faultsOf(call.Args[2], pkg.TypesInfo) {
						t.Errorf("%v: %s", pkg.Fset.Position(call.Pos()), fault)
					}
				}
			}
		}
	}
	if calls == 0 {
		t.Error("no call was found")
	}
}
