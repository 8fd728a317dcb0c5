"""Everything in Lotwise that knows about cells. Its public interface is the `lotwise` command."""
