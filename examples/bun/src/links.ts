/** A link shortener: POST an address to get a short path, and GET that path to be sent on. */
export function createHandler(): (request: Request) => Promise<Response> {
  const addresses: string[] = [];
  return async (request) => {
    if (request.method === 'POST') {
      const address = await request.text();
      if (!URL.canParse(address)) return new Response('Not an address', { status: 400 });
      return new Response(`/${addresses.push(address) - 1}`, { status: 201 });
    }
    const address = addresses[Number(new URL(request.url).pathname.slice(1))];
    if (!address) {
      return new Response('No such link', { status: 404 });
    }
    return Response.redirect(address);
  };
}
