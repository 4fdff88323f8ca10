package scenarios

// Trace says where a run's contacts come from.
type Trace struct {
	File string `key:"file" doc:"the trace file, relative to the scenario"`
}
