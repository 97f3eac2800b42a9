cores: all
rerun-incomplete: true  # an interrupted run resumes
scheduler: greedy
