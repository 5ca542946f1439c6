# `msirv compare` runs each plan against doing nothing. A method has the strength that its
# trial found: see docs/measures.md for the others, and for stating your own.
# The crews are a guess for $people people. REPLACE them with yours, and add what they cost, as in
# `cost: 250, cost_per: crew_day`: see docs/crews.md.
# currency: BRL
plans:
  spraying:
    - {kind: spraying, method: outdoor_ulv, start: $begin, end: $end, every: 7,
       crews: {count: $trucks, order: expected_cases}}
  clean-up:
    - {kind: container_removal, method: community_clean_up, start: $begin, every: 60,
       crews: {count: $agents, order: expected_cases}}
  vaccination:
    - {kind: vaccination, method: qdenga, start: $begin, end: $end, doses: $doses, to: everyone}
