package scenarios

// Checks says whether a run makes the protocol checks, which cost too much for a large one.
type Checks string

// The values of [Settings.Checks]. The zero value means [AutoChecks].
const (
	// AutoChecks makes them if the scenario lists its contacts or has a calm phase.
	AutoChecks  Checks = "auto"
	AllChecks   Checks = "all"
	BasicChecks Checks = "basic"
)

// Audited reports whether the run makes the protocol checks.
func (s Settings) Audited() bool {
	switch s.Checks {
	case AllChecks:
		return true
	case BasicChecks:
		return false
	}
	return len(s.Trace.Contacts) > 0 || !s.Calm.IsZero()
}
