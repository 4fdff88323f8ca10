package source

import (
	"go/ast"
	"go/token"
	"go/types"
	"testing"
)

// A header may declare what it tests, or assign the error that it tests. Anything else is easily overlooked there.
func TestNoHeaderHidesASideEffect(t *testing.T) {
	for _, f := range Files(t) {
		ast.Inspect(f.File, func(n ast.Node) bool {
			var init ast.Stmt
			testsError := false
			switch s := n.(type) {
			case *ast.IfStmt:
				init, testsError = s.Init, types.ExprString(s.Cond) == "err != nil"
			case *ast.SwitchStmt:
				init = s.Init
			case *ast.TypeSwitchStmt:
				init = s.Init
			}
			assignment, assigns := init.(*ast.AssignStmt)
			declares := assigns && assignment.Tok == token.DEFINE
			assignsError := assigns && types.ExprString(assignment.Lhs[len(assignment.Lhs)-1]) == "err"
			plain := init == nil || declares || (testsError && assignsError)
			if !plain {
				t.Errorf("%s:%d: give the header's first statement a line of its own", f.Path, f.Line(n))
			}
			return true
		})
	}
}
