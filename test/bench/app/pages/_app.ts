// Only the soak changes a default: it cannot wait five minutes for its parked views.
export default process.env.SHORT_WAITS ? { settings: { claimMs: 5000, parkMs: 5000 } } : {};
