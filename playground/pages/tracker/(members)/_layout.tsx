import { type Child, type LayoutProps, useView } from "pagewire";
import { Button, Stack } from "pagewire/ui";
import { useMember } from "../../../tracker/use-member.ts";

export default function TrackerLayout({ children }: LayoutProps): Child {
  const { session } = useView();
  const { name } = useMember();
  return (
    <Stack class="tracker">
      <Stack as="nav" row gap={4} aria-label="Tracker">
        <a href="/tracker">Issues</a>
        <a href="/tracker/new">New issue</a>
        <form onSubmit={() => session.delete("memberId")}>
          <Button type="submit" variant="secondary" size="small">
            Log out {name}
          </Button>
        </form>
      </Stack>
      {children}
    </Stack>
  );
}
