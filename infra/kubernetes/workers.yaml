# kubectl -n nmer scale deployment workers --replicas=N
apiVersion: apps/v1
kind: Deployment
metadata:
  name: workers
spec:
  replicas: 2
  selector:
    matchLabels: { app: worker }
  template:
    metadata:
      labels: { app: worker }
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext: { runAsNonRoot: true }
      # Time to finish the bundles in hand after SIGTERM.
      terminationGracePeriodSeconds: 120
      containers:
        - name: worker
          image: nmer
          args: [worker]
          env:
            - name: REDIS_PASSWORD
              valueFrom:
                secretKeyRef: { name: nmer, key: REDIS_PASSWORD }
            - name: REDIS_URL
              value: redis://:$(REDIS_PASSWORD)@redis:6379
          # A worker starts one team for each core of its limit, and shares the memory limit among them.
          resources:
            limits: { cpu: "8", memory: 16Gi }
