// Pursues a goal so many times, and gives the mean time in nanoseconds.
@[atomic] +!check_performance(Goal, Times, Mean) <-
    .nano_time(Start);
    for (.range(_, 1, Times)) {
        !Goal;
    }
    .nano_time(End);
    Mean = (End - Start) / Times;
    .log(info, Goal, " took ", math.round(Mean / 1000), " microseconds on average").
