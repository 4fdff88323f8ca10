# Cambridge as the papers use it, for a scenario to extend.
trace:
  dataset: cambridge
  obtain: Cambridge, in The ONE's format, is part of CRAWDAD uoi/haggle on IEEE DataPort; see docs/traces.md.
