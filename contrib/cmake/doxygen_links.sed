# The pages' links suit a checkout. This fits them to Doxygen's HTML.

# A C++ file has a page of its own there.
s,\]\((\.\./)*((include|source|doc|examples)/[^)]*\.(h|cc))\),](@ref \2),g

# Pictures are looked for under doc/.
s,\]\((\.\./)+figures/,](figures/,g

# Doxygen names the headings differently.
s,(\]\([^):]*\.md)#[^)]*\),\1),g
s,\[([^]]*)\]\(#[^)]*\),\1,g

# Inputs and scripts are not copied.
s,\[([^]]*)\]\((\.\./)*(prm|contrib|tests|examples)/[^)]*\),\1,g
