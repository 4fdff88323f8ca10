package cli

import "fmt"

// actorsFlag is the value of --actors.
type actorsFlag string

const (
	directActors   actorsFlag = "direct"
	standardActors actorsFlag = "standard"
)

func (a *actorsFlag) String() string { return string(*a) }
func (a *actorsFlag) Type() string   { return "string" }

func (a *actorsFlag) Set(text string) error {
	*a = actorsFlag(text)
	if *a != directActors && *a != standardActors {
		return fmt.Errorf("expected %s or %s, not %q", directActors, standardActors, text)
	}
	return nil
}
