# yaml-language-server: $schema=experiment.schema.json
name: starter
baseline: nasseri                        # changes and regret are counted from this ranking

rankings:                                # `fuzzyrank rankings` lists them all
  - nasseri
  - graded-mean
  - core-midpoint
  - adamo(level=0.5)
  - liou-wang: {optimism: [0, 0.25, 0.75, 1]}    # a list makes a grid

problems:                                # paths are relative to this file
  - problems/*.yaml
  - {generate: production, rows: 5, columns: 10, count: 20, seed: 1, fuzzify: {spread: [0.2, 0.6]}}

atlas: line                              # also find where any linear ranking changes the solution

expect:                                  # a claim that is not met makes the run exit with 1
  - {problem: nasseri-2007, ranking: nasseri, status: optimal, rank: 267/7}
