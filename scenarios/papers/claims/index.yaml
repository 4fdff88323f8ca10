# The first page. docs/claims.md gives the format of these files.
title: Reproduction
pages: [ncl, dac, automata, refresh, resources]

summary:
  - |
    Do the four papers' claims hold when their schemes run as real protocols on [their traces](manual:traces.md#real-traces)?
    Each claim is tested in one or more cases, and [fixed rules](#how-a-verdict-is-reached) turn the results into a verdict.
    No baseline, seed or rule was chosen to make a claim hold. The papers leave much open, and each scheme's page says how it was read.

body:
  - |
    ## How a verdict is reached

    Every figure is a mean over seeds with its 95% interval. Under one seed all schemes face the same requests, so comparisons
    are paired by seed, and use the seeds in which both sides have a value. A difference has Student's interval. A change in
    percent, or a factor, is the ratio of the two means and has Fieller's interval, which allows for the uncertainty of both.
    The intervals cover the seeds on one trace, and are not widened for the number of cases.

    | The paper says | A case holds if the interval | It does not hold if the interval |
    | --- | --- | --- |
    | higher, or lower | lies wholly on that side of zero | does not reach past zero on that side |
    | a change, such as +50% | lies wholly on that side of zero, and reaches the paper's size | does neither |
    | about a value, or a range | reaches it, and is no wider than the paper's figure is large | misses it |
    | at least a value | lies wholly at or above it | lies wholly below it |
    | no gain | is not wholly above zero, and rules out a gain of 5% | lies wholly above zero |

    A change that lies wholly on the paper's side of zero, but falls short of the paper's size, *holds in direction*.
    Anything else is *undecided*, and so is a case with one seed or one for which the paper gives no figure.

    A claim *holds* if all its cases hold. It *holds in part* if at least one holds, or holds in direction. Otherwise it *does not
    hold*, unless all its cases are undecided. Cases that were not run are left out.

    The *bound* is the share of requests that flooding at unlimited bandwidth could answer. No scheme can pass it.

    ## With your own traces

    ```sh
    make reproduce TRACES=traces                # every scenario, and then these pages, in results/
    make reproduce TRACES=traces PAPERS=dac     # one paper
    make verdicts                               # only the pages, from the results so far
    ```

    Open `results/reproduction.md` afterwards. [Claims](manual:claims.md) has the options, and says how to add a claim.
